<?xml version="1.0" encoding="UTF-8"?>
<!-- A draft that the layout does not name. It meets the London morning only while New York is on summer time and London is not. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Indoor Umbrellas</ContractName>
    <Duration TimeZone="America/New_York">
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0013" IdCodeType="ZZ">
        <OrganizationName>Indoor Umbrellas</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@umbrellas.example</EMail>
          <Telephone>555-0113</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18091</Port>
      <Host>umbrellas.example</Host>
      <Priority>20</Priority>
      <Event Value="Breakfast">
        <When Days="Mon-Fri" From="08:00" To="09:00"/>
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>40 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
        </ResourceList>
      </Event>
    </HTTPService>
  </ServicesSection>
</ESLA>

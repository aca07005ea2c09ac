<?xml version="1.0" encoding="UTF-8"?>
<!-- The terms of table III in Abrahao and others. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Late Owls</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Late Owls</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@owls.example</EMail>
          <Telephone>555-0111</Telephone>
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
    <HTTPService Name="news">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18122</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList>
          <Surge Normal="500/s" Limit="1000/s" Within="100 ms" Percentile="90%" Penalty="1" Reward="0.5" Interval="100 s"/>
        </ResourceList>
      </Event>
    </HTTPService>
  </ServicesSection>
</ESLA>

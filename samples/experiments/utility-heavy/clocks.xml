<?xml version="1.0" encoding="UTF-8"?>
<!-- The two classes of Pacifici, Spreitzer, Tantawi and Youssef. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Soluble Clocks</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Soluble Clocks</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@clocks.example</EMail>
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
    <HTTPService Name="quotes">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18131</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Class Name="premium">
        <Match Path="/premium"/>
        <ResponseTime Within="2 s"/>
      </Class>
      <Class Name="basic">
        <Match Path="/basic"/>
        <ResponseTime Within="3 s"/>
      </Class>
    </HTTPService>
  </ServicesSection>
</ESLA>
